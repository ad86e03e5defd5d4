"""The HTTP service: a Flask application, and gunicorn set up to run it."""
