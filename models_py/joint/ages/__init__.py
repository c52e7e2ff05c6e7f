"""Share the joint model's people ever infected among age groups. docs/methods/ages.md describes it."""
