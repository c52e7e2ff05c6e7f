"""The joint model for countries, whose level is calibrated on the world's antibody surveys."""
