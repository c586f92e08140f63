// The edge node Hall/plc with the device crane. It takes orders as lines of JSON, and prints what it hears.
const readline = require('node:readline');
const sparkplug = require('sparkplug-client');

const [serverUrl, username, password] = process.argv.slice(2);
const client = sparkplug.newClient({ serverUrl, username, password, groupId: 'Hall', edgeNode: 'plc', clientId: 'plc', keepalive: 120 });
let time = 0;
let load = 0;

function birth() {
    client.publishNodeBirth({ timestamp: time, metrics: [{ name: 'Node Control/Rebirth', type: 'Boolean', value: false }] });
    client.publishDeviceBirth('crane', { timestamp: time, metrics: [{ name: 'Load', alias: 1, type: 'Int16', value: load }] });
}

const orders = {
    set() { },
    data: () => client.publishDeviceData('crane', { timestamp: time, metrics: [{ alias: 1, type: 'Int16', value: load }] }),
    lose: () => client.incrementSeqNum(),
    deviceDeath: () => client.publishDeviceDeath('crane', { timestamp: time }),
    leave: () => client.stop(),
};

// The first order comes with the arguments, since a birth may be due before any line is read.
({ time, load } = JSON.parse(process.argv[5]));
client.on('birth', () => client.subscribeTopic('spBv1.0/STATE/cranemonitor', { qos: 1 }, birth));
client.on('message', (topic, payload) => console.log(topic, payload));
client.on('error', error => console.log('error', error.message));
client.on('ncmd', payload => {
    if (payload.metrics.some(metric => metric.name === 'Node Control/Rebirth' && metric.value === true)) {
        console.log('rebirth');
        birth();
    }
});

// The client reads every payload as protobuf, but STATE is JSON.
const decode = client.decodePayload.bind(client);
client.decodePayload = bytes => bytes[0] === '{'.charCodeAt(0) ? bytes.toString() : decode(bytes);

readline.createInterface({ input: process.stdin }).on('close', () => process.exit()).on('line', line => {
    const order = JSON.parse(line);
    ({ time, load } = order);
    orders[order.name]();
    console.log('done');
});
