"""From the bytes of a file to grids of cells, whatever the cells mean."""
