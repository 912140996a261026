export { nearest } from '@conclave/core';
