"""What only a Pico or a Pico 2 needs: its boot, its USB port and its clock."""
