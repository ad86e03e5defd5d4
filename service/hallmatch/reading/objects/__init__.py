"""Arrays and graphs of other packages. They are known by their methods, and never imported."""
