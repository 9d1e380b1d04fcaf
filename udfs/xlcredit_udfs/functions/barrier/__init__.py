"""What the BARRIER functions read from cells, and the tables that they return."""
