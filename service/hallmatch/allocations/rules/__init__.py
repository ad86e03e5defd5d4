"""A file for each rule: its fields, how they are read, its rows for the solver and its sentence.

To add a rule, write a `Rule`, list it in `registry.py`, and give `Side` a field for it. Then write
it a second time, from that field alone, in `checker/allocation/rules.py`.
"""
