"""Moved to hallmatch.core.document."""

from hallmatch.core.document import *  # noqa: F403
