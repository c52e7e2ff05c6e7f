"""An IFR from each region's age structure and deaths, and from it the shares infected and detected."""
