"""From a sheet to the fields of a request. Each row and column gets a role, or a question.

`reading` runs the first three steps, which do not depend on the problem, and `request` the last.

1. Roles: `stated` applies the caller's, and `inference` or `sides` finds the rest, in a `Table`.
2. Pairs: `labels` and `forms` name the vertices, and `graph` or `choices` lists the entries.
3. Facts: `facts` reads the lines that say something of each vertex.
4. Fields: `edges` picks and weighs the edges, and `fields` and `shifts` add the facts.

`description` then says how the table was read.
"""
