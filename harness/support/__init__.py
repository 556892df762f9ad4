"""What every layer uses: errors, arrays, checked options, safe file writing, the host, the compiler."""
