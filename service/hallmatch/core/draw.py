"""Moved to hallmatch.core.fields and hallmatch.core.forms.labels."""

from hallmatch.core.fields import Seed as Seed
from hallmatch.core.forms.labels import draw_order as draw_order
