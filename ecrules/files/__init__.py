"""Events, inventories and result tables, in and out."""
