"""From a sheet to a graph. Each row and column gets a role, or a question: nothing is assumed.

`reading` runs the steps. `stated`, `outline`, `layout` and `inference` find the roles, with the
tests in `oddities`. `labels`, `graph` and `facts` then read the cells, and `fields` makes a request
of them.
"""
