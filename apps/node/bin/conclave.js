#!/usr/bin/env node
import './check-node.js';

// A static import would be parsed, with all that it imports, before the check runs.
await import('../dist/main.js');
