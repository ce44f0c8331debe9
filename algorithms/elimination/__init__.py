"""What an elimination order costs, and how to find a good one."""
