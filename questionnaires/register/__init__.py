"""What is known of each breaker: the Breakers and Criteria sheets, and registers beside them."""
