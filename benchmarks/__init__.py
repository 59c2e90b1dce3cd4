"""Speed and memory, side by side with peers. Run it with `make benchmark`."""
