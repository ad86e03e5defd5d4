"""The checker for allocations. `answer` is the way in, and `rule` is what the proof rests on."""
