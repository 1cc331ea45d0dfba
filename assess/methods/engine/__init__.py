"""What a method is, its parameters, and running a plan."""
