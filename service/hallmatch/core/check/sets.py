"""Moved to hallmatch.core.check."""

from hallmatch.core.check import *  # noqa: F403
