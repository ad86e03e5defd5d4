"""From a sheet of cells, whatever file held it, to a graph: headings, layout, labels, weights."""
