"""Moved to hallmatch.core.graph."""

from hallmatch.core.graph import *  # noqa: F403
