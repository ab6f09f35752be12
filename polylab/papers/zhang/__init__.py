"""Zhang, Küçükyavuz and Yaman (2012): multiechelon lot sizing with intermediate demands."""

from polylab.papers.zhang.families import aggregated, echelon_stock, two_echelon
from polylab.papers.zhang.models import Echelon, MEchelon, paper

__all__ = ["Echelon", "MEchelon", "aggregated", "echelon_stock", "paper", "two_echelon"]
