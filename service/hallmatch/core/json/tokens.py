"""Moved to hallmatch.core.scanner."""

from hallmatch.core.scanner import *  # noqa: F403
