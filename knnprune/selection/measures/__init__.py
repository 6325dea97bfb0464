"""The measures that choose rows. The paper's are in `nearest_neighbours`."""
