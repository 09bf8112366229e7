using System.Numerics;
using Hil.Core.Kernels;
using Hil.Core.Randomness;
using Hil.Core.Surfaces;
using Hil.SimulatedDevices;
using Hil.SimulatedDevices.Controllers;
using Hil.SimulatedDevices.Physics;
using Hil.SimulatedDevices.Receivers;
using Hil.SimulatedDevices.Serving;
using Hil.SimulatedDevices.Switches;
using Hil.SimulatedDevices.Triggers;
using static System.FormattableString;

namespace Hil.Bench.Tests.Flights;

/// <summary>
/// A 9 x 7 m room with four 8 x 8 PIN surfaces, each with a network analyser and a switch to six antennas. Its physics
/// is written out here and shares nothing with the product's: waves are spherical, and are summed element by element.
/// </summary>
internal sealed class SmallLab : IDisposable
{
    private const int Side = 8;
    private const double Pitch = 0.005;
    private const double Wavenumber = 2 * Math.PI / 0.025;
    private const double SurveyError = 0.03;
    private const double EchoShare = 0.5;

    private static readonly double[][] Aps =
    [
        [2, 1.5, 3],
        [7, 1.5, 3],
        [2, 5.5, 3],
        [7, 5.5, 3],
    ];
    private static readonly double[][] Antennas =
    [
        [1.2, 2.4, 1],
        [3.6, 1.1, 1],
        [7.9, 2.5, 1],
        [5.2, 3.9, 1],
        [2.9, 6.1, 1],
        [7.3, 5, 1],
    ];

    private readonly List<DeviceServer> _servers = [];
    private readonly List<LabPort> _ports = [];
    private readonly Random _random;

    public SmallLab(int seed)
    {
        _random = new Random(seed);
        var antennas = Array.ConvertAll(Antennas, Misplaced);
        double[][] scatterers =
        [
            .. Enumerable
                .Range(0, 20)
                .Select(_ => new[] { 9 * _random.NextDouble(), 7 * _random.NextDouble(), 2 * _random.NextDouble() }),
        ];
        Toml =
            "association = { serving_aps = 2, patterns = 'joint' }\nflight = { intervals = 2, velocity = [0, 0, 0] }\n"
            + "surface = { columns = 8, rows = 8, levels = 2 }\n"
            + string.Concat(Antennas.Select(antenna => $"[[uav]]\nantennas = [{Text(antenna)}]\n"));
        foreach (var ap in Aps)
        {
            var centre = Misplaced(ap);
            Complex[][] fields =
            [
                .. antennas.Select(antenna => Field(centre, antenna, scatterers)),
                [.. Enumerable.Repeat<Complex>(3e-3, Side * Side)],
            ];
            var cable = new TriggerCable();
            var controller = new SimulatedController(new ControllerBoard(Side, Side, 2), cable);
            var contacts = new SimulatedMiniCircuitsSwitch(7);
            _ports.Add(new LabPort(controller, contacts, Feeder(), fields, new Random(_random.Next())));
            Toml +=
                $"[[ap]]\nposition = {Text(ap)}\ntrigger_cable = true\ncontroller = "
                + $"'{Serve(controller)}'\nswitch = '{Serve(contacts)}'\n"
                + $"receiver = '{Serve(ReceiverTwins.Create("keysight-pna", _ports[^1], cable))}'\n";
        }
    }

    /// <summary>The bench file, with the positions as surveyed.</summary>
    public string Toml { get; }

    /// <summary>log2(1 + h^H (others + noise)^-1 h) for two APs, at 0.1 W and the default noise.</summary>
    public double TrueRate(int uav, IReadOnlyList<int> serving, Func<int, Pattern> patternOf)
    {
        var outputs = serving
            .Select(l => Enumerable.Range(0, 6).Select(k => _ports[l].Output(patternOf(l), k)).ToArray())
            .ToArray();
        Complex Others(int i, int j) =>
            Enumerable
                .Range(0, 6)
                .Where(k => k != uav)
                .Aggregate(i == j ? 2e-12 : Complex.Zero, (sum, k) =>
                    sum + (outputs[i][k] * Complex.Conjugate(outputs[j][k]))
                );
        var (a, b) = (outputs[0][uav], outputs[1][uav]);
        var form =
            (Others(1, 1) * a.Power())
            + (Others(0, 0) * b.Power())
            - (2 * (Complex.Conjugate(a) * Others(0, 1) * b).Real);
        return Math.Log2(1 + (form / ((Others(0, 0) * Others(1, 1)) - Others(0, 1).Power())).Real);
    }

    public void Dispose() => _servers.ForEach(server => server.Dispose());

    private static string Text(double[] point) => Invariant($"[{point[0]}, {point[1]}, {point[2]}]");

    private static double Distance(double[] a, double[] b) => Math.Sqrt(a.Zip(b, (x, y) => (x - y) * (x - y)).Sum());

    private static double[] Offset(int element) =>
        [((element % Side) - 3.5) * Pitch, ((element / Side) - 3.5) * Pitch, 0];

    private double[] Misplaced(double[] point) =>
        Array.ConvertAll(point, x => x + (SurveyError * _random.NextGaussian()));

    private Complex[] Feeder() =>
        [
            .. Enumerable
                .Range(0, Side * Side)
                .Select(n =>
                    Complex.FromPolarCoordinates(
                        (1 + (0.1 * _random.NextGaussian())) / Side,
                        (-1.05 * Wavenumber * Distance(Offset(n), [0, 0, 0])) + (0.3 * _random.NextGaussian())
                    )
                ),
        ];

    /// <summary>The direct wave, the echoes, and a cable of any length.</summary>
    private Complex[] Field(double[] centre, double[] antenna, double[][] scatterers)
    {
        Complex[] From(double[] source) =>
            [
                .. Enumerable
                    .Range(0, Side * Side)
                    .Select(n =>
                    {
                        var metres = Distance([.. centre.Zip(Offset(n), (a, b) => a + b)], source);
                        return Complex.FromPolarCoordinates(
                            Math.Sqrt((centre[2] - source[2]) / metres) / (2 * Wavenumber * metres),
                            -Wavenumber * metres
                        );
                    }),
            ];
        var echoes = new Complex[Side * Side];
        foreach (var scatterer in scatterers)
        {
            var strength = _random.NextComplexGaussian() / Math.Max(1, Distance(scatterer, antenna));
            echoes = [.. echoes.Zip(From(scatterer), (sum, wave) => sum + (strength * wave))];
        }

        var direct = From(antenna);
        var scale = Math.Sqrt(EchoShare * direct.Sum(z => z.Power()) / echoes.Sum(z => z.Power()));
        var cable = Complex.FromPolarCoordinates(_random.NextUniform(0.7, 1), _random.NextUniform(0, Math.Tau));
        return [.. direct.Zip(echoes, (wave, echo) => cable * (wave + (scale * echo)))];
    }

    private string Serve(SimulatedDevice twin)
    {
        twin.SerialNumber = $"LAB{_servers.Count}";
        _servers.Add(DeviceServer.Start(twin, new ServerOptions()));
        return _servers[^1].Resource;
    }

    /// <param name="fields">By switch port: the six antennas, then the calibration horn.</param>
    private sealed class LabPort(
        ISimulatedSurface surface,
        ISimulatedSwitch contacts,
        Complex[] feeder,
        Complex[][] fields,
        Random noise
    ) : IRadioPort
    {
        private static readonly Complex OffState = Complex.FromPolarCoordinates(0.1, 2);

        public Complex Output(Pattern pattern, int port) =>
            feeder.Select((g, n) => g * (pattern[n] == 1 ? 1 : OffState) * fields[port][n]).Aggregate(Complex.Add);

        // The noise is 45 to 55 dB below the readings.
        public Complex Transmission(double hertz, double sourceWatts, double sinceLatch) =>
            (contacts.Port is { } port ? Output(surface.Pattern, port) : 0) + noise.NextComplexGaussian(1e-12);

        public void Receive(
            Span<Complex> samples,
            double centreHertz,
            double sampleRate,
            long firstSample,
            double sinceLatch
        ) => throw new NotSupportedException("A network analyser takes no captures.");
    }
}
