"""What a shard holds, and how it is stored."""
