// Small numerical helpers that several views use.

export const clamp = (value, low, high) => Math.min(Math.max(value, low), high);

/** Rounded to so many decimals, and so printed without trailing zeros. */
export const gigahertz = (hertz, decimals) => Number((hertz / 1e9).toFixed(decimals));
