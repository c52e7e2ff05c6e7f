"""Latent infections by deconvolution and serology, after Lobay and others (2024)."""
