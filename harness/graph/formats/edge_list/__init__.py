"""Edge lists: SNAP, CSV, TSV, KONECT, Network Repository, GAP's text files and Graphalytics."""

from harness.graph.formats.edge_list.declarations import companion
from harness.graph.formats.edge_list.reader import read
from harness.graph.formats.edge_list.writer import write, write_csv, write_snap, write_tsv

__all__ = ["companion", "read", "write", "write_csv", "write_snap", "write_tsv"]
