"""Uncapacitated lot sizing and the (l,S) inequalities, which all five papers generalise."""

from polylab.papers.uls.claims import paper
from polylab.papers.uls.families import ls
from polylab.papers.uls.models import Uls

__all__ = ["Uls", "ls", "paper"]
