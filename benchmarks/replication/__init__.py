"""The manual's tables of our figures beside the published ones.

Each folder here is one refresh, and each query in it is one table of the manual.
"""
