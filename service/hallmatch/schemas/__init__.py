"""Marshmallow schemas, one problem to a file. They are also the source of openapi.yaml.

A request schema loads a request into the model. An answer schema describes the reply, and loads
one back into the model for /v1/verify.
"""
