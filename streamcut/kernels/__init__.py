"""What several kernels share: bits, memory and batches."""
