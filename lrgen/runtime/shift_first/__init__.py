"""Lee and Hwang's shift-first strategy."""
