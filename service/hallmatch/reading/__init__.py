"""From bytes or Python objects to numbered labels and arrays.

The big fields have two readers. The compiled one works on the JSON text, makes no Python object for
an edge, and gives up on anything unusual. The general one takes decoded values, and names faults.
Both produce the same Entries, so nothing after them can tell which one ran.
"""
