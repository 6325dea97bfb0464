"""The survival operators beside their hosts' own: `speed` times one step, and `quality` compares runs."""
