"""Radial feeders: customers' reliability, the placement of devices, and voltage sags.

After Koner and Ledwich (2004), and the two papers of Soudi and Tomsovic.
"""

from reliability.feeder.interruptions import Interruptions, interruptions
from reliability.feeder.model import Feeders, Practice, Section, Tie

__all__ = ["Feeders", "Interruptions", "Practice", "Section", "Tie", "interruptions"]
