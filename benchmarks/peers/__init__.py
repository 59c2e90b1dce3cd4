"""Each peer is a whole process: python -m benchmarks.peers.NAME INVENTORY OUTPUT ISIN R."""
