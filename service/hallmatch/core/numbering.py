"""Moved to hallmatch.core.replies."""

from hallmatch.core.replies import *  # noqa: F403
