"""Count and check a program that a user wrote, by running it on stand-ins for the costs."""
