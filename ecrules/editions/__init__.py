"""An event's numbered editions: issuing, approving and checking them, and what is due next."""
