"""The series as columns, and the rules that apply to each."""
