const assert = require('node:assert/strict');
const fc = require('fast-check');
const Papa = require('papaparse');
const { fitGamma, gammaCsv, gammaTable, readCurve } = require('../../dist/core');
const { Curve } = require('../../dist/core/panel/tft/curve');
const { readPower } = require('../../dist/core/power');
const { strip, tftBoard, picture } = require('./boards');
const { printedLevels } = require('./tables');

const RAMP = strip(256, 2);
const ramp = picture(RAMP, (x) => x);

describe('the gamma fit', () => {
  it("is what lcd-power starts with, and brings the glass's ramp within 5 codes of gamma 2.2", () => {
    assert.deepEqual(readPower().gamma, fitGamma({ vlcd: 12, target: 2.2 }));
    const { data } = tftBoard(RAMP).send(ramp).pixels;
    const black = (data[0] / 255) ** 2.2;
    assert.ok(black < 0.003);
    for (let code = 0; code < 256; code++) {
      assert.ok(Math.abs(data[3 * code] - 255 * (black + (1 - black) * (code / 255) ** 2.2) ** (1 / 2.2)) < 5);
    }
  });

  it('finds references that are known to be perfect', () => {
    const perfect = [11.9, 10, 9, 8, 6.5, 5.5, 4, 3, 2, 0.1];
    const curve = Array.from({ length: 256 }, (_, code) => [
      printedLevels(perfect, code).positive - 6,
      (code / 255) ** 2.2,
    ]);
    const fitted = fitGamma({ vlcd: 12, target: 2.2, curve: readCurve(curve) });
    fitted.forEach((volts, index) => assert.ok(Math.abs(volts - perfect[index]) < 0.02, `V${index} is ${volts}`));
  });

  it("stays within the datasheet's limits for any supply, target and glass", () => {
    const curves = ['normally-white', 'normally-black', '0 0\n0.3 1', '9 1\n20 0', '0 1\n30 0'].map(readCurve);
    const isLegal = (millivolts, tenths, curve) => {
      const vlcd = millivolts / 1000;
      const gamma = fitGamma({ vlcd, target: tenths / 10, curve });
      const chain = [vlcd - 0.1, ...gamma.slice(0, 5), vlcd / 2 + 0.5, vlcd / 2 - 0.5, ...gamma.slice(5), 0.1];
      return chain.every((volts, index) => index === 0 || volts <= chain[index - 1] + 1e-9);
    };
    const property = fc.property(
      fc.integer({ min: 10_000, max: 15_500 }),
      fc.integer({ min: 5, max: 50 }),
      fc.constantFrom(...curves),
      isLegal,
    );
    fc.assert(property, { seed: 22, numRuns: 40 });
  });

  it('follows normally black glass too', () => {
    const goal = { vlcd: 13, target: 2.2, curve: readCurve('normally-black') };
    const rows = gammaTable(fitGamma(goal), goal);
    assert.ok(rows[0].luminance > 0.9 && rows[255].luminance < 0.01);
    assert.ok(Math.max(...rows.map(({ error }) => Math.abs(error))) < 20);
  });

  it('names a goal that it cannot use', () => {
    assert.throws(() => fitGamma({ vlcd: 1, target: 2.2 }), /VLCD of 1 V/);
    assert.throws(() => fitGamma({ vlcd: 12, target: 0 }), /target gamma must be/);
  });

  it('exports both voltages, the luminance and the error of each code as CSV', () => {
    const gamma = [11, 10, 9, 8, 7, 5, 4, 3, 2, 1];
    const csv = gammaCsv(gammaTable(gamma, { vlcd: 12, target: 1, curve: readCurve('1 1\n5 0') }));
    const { data } = Papa.parse(csv, { header: true, dynamicTyping: true, skipEmptyLines: true });
    assert.equal(data.length, 256);
    const expected = { positive_volts: 10, negative_volts: 2, luminance: 0.25, target_luminance: 0.25098 };
    assert.deepEqual(data[64], { code: 64, ...expected, error_codes: -0.25 });
  });
});

describe('a transmission table', () => {
  const POINTS = [
    [0, 100],
    [1.5, 90.5],
    [3, 10],
    [5, 0.2],
  ];

  it('reads the same however a spreadsheet wrote it', () => {
    const forms = [
      '0\t100\n1.5\t90.5\n3\t10\n5\t0.2',
      '\ufeffVolts,"Transmission, %"\r\n0,100\r\n1.5,90.5\r\n3,10\r\n5,0.2\r\n\r\n',
      'U;T\r0;100\r1,5;90,5\r3;10\r5;0,2\r;\r',
      'V\tT\n0,0\t100 %\n1,5\t90,5 %\n3,0\t10 %\n5,0\t0,2 %\n',
      '"0","100"\n"1,5","90,5"\n"3","10"\n"5","0,2"',
      '0, 100\n1.5, 90.5\n3, 10\n5, 0.2',
      '# measured\n  5 V  2e-1 %\n  3 V  10 %\n1.5 V  90.5 %\n  0 V  100 %',
      '0 100\n1,5 90,5\n3 10\n5 0,2',
      '0\t1.5\t3\t5\n100\t90.5\t10\t0.2',
      'Volts\t0\t1.5\t3\t5\nLight\t100\t90.5\t10\t0.2',
      POINTS,
    ];
    for (const form of forms) assert.deepEqual(readCurve(form), POINTS, JSON.stringify(form));
  });

  it('is refused with its fault named', () => {
    const FAULTS = [
      ['0 100\n2 40\n3 50\n5 0', /not monotonic: it turns back from 40 at 2 V to 50 at 3 V/],
      ['0 100\n2 x\n5 0', /line 2 is "2 x"/],
      ['0 100\n0 90', /two points at 0 V/],
      ['0 5\n5 5', /is flat/],
      ['0 100', /2 to 4096 points/],
      ['0 100\n5000 0', /0 to 30 V/],
      [[[0, 1], [1]], /list of \[volts, transmission\]/],
      ['1 1\n'.repeat(70_000), /longer than/],
    ];
    for (const [table, message] of FAULTS) assert.throws(() => readCurve(table), message);
    assert.throws(
      () => tftBoard({ ...RAMP, panel: { curve: 'table', curveTable: FAULTS[0][0] } }),
      /curveTable is not monotonic/,
    );
  });

  it('can be changed live, and the old one stays when the new one is refused', () => {
    const board = tftBoard(RAMP);
    const [white, black] = [undefined, 'normally-black'].map((curve) => board.send(ramp, { curve }).png);
    assert.notDeepEqual(white, black);
    assert.throws(
      () =>
        board.send('', {
          curve: [
            [0, 1],
            [1, 0],
            [2, 0.5],
          ],
        }),
      /msg\.lcd\.curve is not monotonic/,
    );
    assert.deepEqual(board.send().png, black);
    assert.deepEqual(board.send('', { curve: null }).png, white);
  });

  it('becomes a curve through its points that never turns back', () => {
    const curve = new Curve([
      [0, 100],
      [1, 100],
      [1.1, 5],
      [4, 4],
      [4.1, 0],
    ]);
    assert.ok(Math.abs(curve.at(-1.1) - 0.05) < 1e-12);
    for (let millivolts = 1; millivolts < 5000; millivolts++) {
      assert.ok(curve.at(millivolts / 1000) <= curve.at((millivolts - 1) / 1000) + 1e-12);
    }
  });
});
