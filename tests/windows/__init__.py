"""What Windows does differently, simulated. `make windows` tries the same under Wine."""
