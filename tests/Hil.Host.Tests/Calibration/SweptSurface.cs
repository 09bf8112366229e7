using System.Globalization;
using System.Numerics;
using System.Text;
using Hil.Core.Randomness;
using static System.FormattableString;

namespace Hil.Host.Tests.Calibration;

/// <summary>
/// A 4 x 4 surface in closed form, with a feed at its centre, and sweeps of it written as Touchstone files.
/// </summary>
internal sealed class SweptSurface(TemporaryFolder folder)
{
    public const double LossNepersPerMetre = 10;
    public const double DirectSeconds = 14e-9;

    private const int Side = 4;
    private const double Pitch = 0.008;
    private const double SpeedOfLight = 299_792_458;
    private const double EchoSeconds = 18.3e-9;
    private const double EchoTurnDegrees = 50;

    private readonly Random _random = SeededRandom.Create(1, "swept surface");

    /// <summary>The amplitude of a wall's echo, which comes later and from another direction.</summary>
    public double Echo { get; init; }

    public int Levels { get; init; } = 2;

    public string Calibration => folder.PathOf("cal.json");

    public static double Index(double hertz) => 1.4 + (0.05 * (hertz - 12e9) / 1e9);

    /// <summary>A resonance with a Q of 6, which the drive moves from 8 GHz to 12 GHz.</summary>
    public static Complex Response(double drive, double hertz) =>
        0.01 / new Complex(1, 12 * ((hertz / (8e9 + (4e9 * drive))) - 1));

    /// <summary>With the delay of the direct path, and without the echo.</summary>
    public Complex FarField(int[] levels, double hertz, double theta, double phi)
    {
        var wavenumber = Math.Tau * hertz / SpeedOfLight;
        var toward = Complex.FromPolarCoordinates(double.SinPi(theta / 180), double.DegreesToRadians(phi));
        var sum = Complex.Zero;
        foreach (var (n, level) in levels.Index())
        {
            var place = Pitch * new Complex((n % Side) - 1.5, (n / Side) - 1.5);
            var guided = Complex.Exp(-new Complex(LossNepersPerMetre, Index(hertz) * wavenumber) * place.Magnitude);
            var steering = Complex.FromPolarCoordinates(1, wavenumber * (place * Complex.Conjugate(toward)).Real);
            sum += guided * steering * Response(level / (Levels - 1.0), hertz);
        }

        return sum
            * Math.Sqrt(double.CosPi(theta / 180))
            * Complex.FromPolarCoordinates(1, -Math.Tau * hertz * DirectSeconds);
    }

    public int[] RandomLevels() => [.. Enumerable.Range(0, Side * Side).Select(_ => _random.Next(Levels))];

    public (double Theta, double Phi) RandomDirection() =>
        (Math.Round(_random.NextUniform(-35, 35), 1), Math.Round(_random.NextUniform(0, 180)));

    /// <summary>
    /// Writes 25 patterns at each of 16 directions, from 11 to 13 GHz, and returns the command that fits them.
    /// </summary>
    public string[] Write()
    {
        var list = new StringBuilder(
            "file,theta_deg,phi_deg,"
                + string.Join(',', Enumerable.Range(0, Side * Side).Select(n => Invariant($"e{n}")))
                + "\n"
        );
        var directions = Enumerable.Range(0, 16).Select(_ => RandomDirection()).ToArray();
        foreach (
            var (index, (theta, phi)) in directions.SelectMany(direction => Enumerable.Repeat(direction, 25)).Index()
        )
        {
            var levels = RandomLevels();
            var sweep = new StringBuilder("# Hz S RI R 50\n");
            for (var hertz = 11e9; hertz <= 13e9; hertz += 25e6)
            {
                var later = Complex.FromPolarCoordinates(Echo, -Math.Tau * hertz * (EchoSeconds - DirectSeconds));
                var echo = later * FarField(levels, hertz, theta + EchoTurnDegrees, phi);
                var value = FarField(levels, hertz, theta, phi) + echo + _random.NextComplexGaussian(1e-8);
                sweep.Append(
                    CultureInfo.InvariantCulture,
                    $"{hertz} 0 0 {value.Real:G7} {value.Imaginary:G7} 0 0 0 0\n"
                );
            }

            folder.Write(Invariant($"p{index}.s2p"), sweep.ToString());
            list.Append(CultureInfo.InvariantCulture, $"p{index}.s2p,{theta},{phi},{string.Join(',', levels)}\n");
        }

        var grid = Invariant(
            $"columns = {Side}\nrows = {Side}\npitch = {Pitch}\nlevels = {Levels}\nguided_wavenumber = 340\n"
        );
        var surface = folder.Write("surface.toml", "[radio]\nfrequency = '12 GHz'\n[surface]\n" + grid);
        return ["fit", folder.Write("list.csv", list.ToString()), "--surface", surface, "--out", Calibration];
    }
}
