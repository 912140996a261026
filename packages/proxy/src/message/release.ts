/**
 * Comes with a chunk whose memory can be used again. Only its last holder may call it, at most once; if none does, the
 * chunk is collected as any other. It fits a write's callback, and keeps the memory after an error.
 */
export type Release = (error?: Error | null) => void;
