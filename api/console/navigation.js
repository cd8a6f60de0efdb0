let showPage;

export const onRefresh = (show) => (showPage = show);
export const refresh = () => showPage();

export function queryOf(values) {
  const query = String(new URLSearchParams(Object.entries(values).filter(([, value]) => value)));
  return query && `?${query}`;
}

// What a page shows is all in its address, so Back and a reload keep it.
export function go(path, values = {}) {
  history.pushState(null, "", `#/${path}${queryOf(values)}`);
  return refresh();
}
