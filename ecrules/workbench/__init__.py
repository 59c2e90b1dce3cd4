"""The browser front end. It shows what a Job makes, and holds no rule logic."""
