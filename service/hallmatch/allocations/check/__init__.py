"""The checker for allocations. `answer` is the way in.

It reads the request into `constraints` by its own `rules`, and tests the `amounts` against them.
Optimality is then shown by `slackness` on a network, and by `lagrangian` bounds elsewhere.
"""
