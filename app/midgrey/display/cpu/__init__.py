"""Drawing on the processor, for computers with no graphics card."""
