import { get } from './api.js';
import { byId, fixed, html, show, table } from './dom.js';

export async function showDevices() {
  const devices = await get('devices');
  byId('device-count').textContent = `${devices.filter(device => device.healthy).length} of ${devices.length} answering`;
  const rows = devices.toSorted((a, b) => a.healthy - b.healthy).map(device => [
    device.name,
    html('span', { class: device.healthy ? 'good' : 'bad' }, device.healthy ? 'answering' : device.problem),
    device.simulated ? 'simulated' : 'real', device.identity, device.resource, fixed(device.round_trip_ms, 1)]);
  show('device-table', table(['Device', 'Health', 'Kind', 'Identity', 'Resource', 'Round trip (ms)'], rows, 'No devices.'));
}
