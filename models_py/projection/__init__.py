"""The SIR method's draws run forward under vaccination (Irons and Raftery 2021)."""
