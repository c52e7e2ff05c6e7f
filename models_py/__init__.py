"""The mathematics, one sub-package a method. Arrays and frames in and out."""
