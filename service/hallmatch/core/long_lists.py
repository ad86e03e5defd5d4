"""Moved to hallmatch.core.result."""

from hallmatch.core.result import *  # noqa: F403
