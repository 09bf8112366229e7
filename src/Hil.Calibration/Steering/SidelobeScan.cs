using System.Numerics;
using Hil.Calibration.Results;
using Hil.Core.Kernels;
using Hil.Core.LinearAlgebra;
using Hil.Core.Surfaces;

namespace Hil.Calibration.Steering;

/// <summary>
/// Computes a pattern over the front hemisphere, on a grid of the direction cosines u and v. Thread-safe.
/// </summary>
internal sealed class SidelobeScan
{
    /// <summary>A wider surface has lobes too narrow for the largest grid.</summary>
    public const double MostWavelengths = 128;

    // The rest were chosen by judgement.
    private const int PointsPerLobe = 8;
    private const int WatchedPerLobe = 4;
    private const int FewestSteps = 48;
    private const int MostSteps = 512;

    private readonly SteeringModel _model;
    private readonly Lazy<Tables> _tables;

    public SidelobeScan(SteeringModel model)
    {
        _model = model;
        var aperture = model.Surface.Aperture;
        var wavelength = model.Surface.Wavelength.Meters;
        U = new CosineAxis(wavelength / (aperture.Columns * aperture.PitchX));
        V = new CosineAxis(wavelength / (aperture.Rows * aperture.PitchY));
        _tables = new Lazy<Tables>(Tabulate);
    }

    public CosineAxis U { get; }

    public CosineAxis V { get; }

    /// <summary>The surface's larger side, in wavelengths.</summary>
    public double Wavelengths => 1 / Math.Min(U.Lobe, V.Lobe);

    /// <summary>About how many directions a search has to watch.</summary>
    public int WatchedCount => (int)(Math.PI / 4 * U.Count / U.WatchStride * V.Count / V.WatchStride);

    // The radiators at each y are summed along u first, which is what makes a grid of radiators quick.
    public ScannedPattern Of(Pattern pattern)
    {
        var tables = _tables.Value;
        var layout = _model.Surface.Layout;
        var ofElements = _model.Response.Weights(pattern);
        var weights = _model.Surface.Subarrays?.Spread(ofElements) ?? ofElements;
        var rowSums = tables.AlongV.Keys.ToDictionary(y => y, _ => new Complex[U.Count]);
        for (var r = 0; r < weights.Length; r++)
        {
            ComplexSpans.AddScaled(rowSums[layout.RadiatorY[r]], weights[r], tables.AlongU[layout.RadiatorX[r]]);
        }

        var rows = rowSums.Select(row => (Phasors: tables.AlongV[row.Key], Sums: row.Value)).ToArray();
        var powers = new double[U.Count * V.Count];
        var line = new Complex[U.Count];
        for (var j = 0; j < V.Count; j++)
        {
            Array.Clear(line);
            foreach (var row in rows)
            {
                ComplexSpans.AddScaled(line, row.Phasors[j], row.Sums);
            }

            for (var i = 0; i < line.Length; i++)
            {
                var point = (j * line.Length) + i;
                powers[point] = tables.Terms[point] is { } terms
                    ? (terms.Leakage + (terms.Gain * line[i])).Power()
                    : ScannedPattern.Invisible;
            }
        }

        return new ScannedPattern(U, V, powers);
    }

    private Tables Tabulate()
    {
        var surface = _model.Surface;
        Complex[] PhasorsAt(double position, CosineAxis axis) =>
            [
                .. Enumerable
                    .Range(0, axis.Count)
                    .Select(i => ComplexMath.Phasor(surface.Wavenumber * position * axis.At(i))),
            ];
        Dictionary<double, Complex[]> Phasors(double[] positions, CosineAxis axis) =>
            positions.Distinct().ToDictionary(position => position, position => PhasorsAt(position, axis));
        var terms = new DirectionTerms?[U.Count * V.Count];
        for (var point = 0; point < terms.Length; point++)
        {
            var u = U.At(point % U.Count);
            var v = V.At(point / U.Count);
            terms[point] = double.Hypot(u, v) < 1 ? _model.TermsToward(Direction.FromCosines(u, v)) : null;
        }

        return new Tables(Phasors(surface.Layout.RadiatorX, U), Phasors(surface.Layout.RadiatorY, V), terms);
    }

    /// <summary>A direction cosine from -1 to 1.</summary>
    /// <param name="Lobe">
    /// The wavelength over the surface's side: a uniform beam's first null is this far from its peak.
    /// </param>
    internal sealed record CosineAxis(double Lobe)
    {
        /// <summary>The number of steps from 0 to 1.</summary>
        public int Steps { get; } = (int)Math.Clamp(Math.Ceiling(PointsPerLobe / Lobe), FewestSteps, MostSteps);

        public int Count => (2 * Steps) + 1;

        public int WatchStride => (int)Math.Clamp(Lobe * Steps / WatchedPerLobe, 1, Steps / WatchedPerLobe);

        /// <summary>Whether a point is on the thinned grid that a search watches.</summary>
        public bool IsWatched(int index) => (index - Steps) % WatchStride == 0;

        public double At(double index) => (index / Steps) - 1;
    }

    /// <param name="Terms">Null beyond the horizon.</param>
    private sealed record Tables(
        Dictionary<double, Complex[]> AlongU,
        Dictionary<double, Complex[]> AlongV,
        DirectionTerms?[] Terms
    );
}
