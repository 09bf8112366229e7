// The Devices view: a row for each device, with those that do not answer first.

import { get } from './api.js';
import { byId, fixed, html, setContent, table } from './dom.js';

const HEADERS = ['Device', 'Health', 'Kind', 'Identity', 'Resource', 'Round trip (ms)'];

const deviceRow = device => [
  device.name,
  html('span', { class: device.healthy ? 'good' : 'bad' }, device.healthy ? 'answering' : device.problem),
  device.simulated ? 'simulated' : 'real',
  device.identity,
  device.resource,
  fixed(device.round_trip_ms, 1),
];

export async function showDevices() {
  const devices = await get('devices');
  const answering = devices.filter(device => device.healthy);
  const silent = devices.filter(device => !device.healthy);
  byId('device-count').textContent = `${answering.length} of ${devices.length} answering`;
  setContent('device-table', table(HEADERS, [...silent, ...answering].map(deviceRow), 'No devices.'));
}
