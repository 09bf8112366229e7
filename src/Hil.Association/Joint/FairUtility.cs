using System.Numerics;
using System.Runtime.InteropServices;
using Hil.Association.Rates;
using Hil.Core.Channels;

namespace Hil.Association.Joint;

/// <summary>
/// The alpha-fair utility of every UAV's exact rate at every moment, and its gradient. Each moment counts by itself:
/// fairness over mean rates would be met by serving the UAVs in turns.
/// </summary>
internal sealed class FairUtility
{
    private const double LeastRate = 1e-14;

    private readonly StreamLayout _streams;
    private readonly SolverBudget _effort;
    private readonly Action<int> _refresh;
    private readonly bool[] _heard;

    /// <summary>By UAV and then moment.</summary>
    private readonly LmmseDetector[] _detectors;
    private readonly double[] _rates;
    private readonly double[] _slopes;
    private readonly double[] _uavRates;
    private readonly double[] _uavSlopes;
    private readonly bool _fades;

    /// <summary>By AP: the sets that it is in.</summary>
    private readonly List<(int Uav, int Member)>[] _memberships;
    private readonly (Complex[] Spread, double[] Real, double[] Imaginary)[] _scratch;

    public FairUtility(HallState hall, int moments, int maxServing, SolverBudget effort)
    {
        var streams = hall.Streams;
        var aps = hall.Aps.Count;
        (_streams, _effort, _refresh, Signals) = (
            streams,
            effort,
            Refresh,
            [.. Enumerable.Range(0, moments).Select(_ => new ReceivedSignals(streams, aps))]
        );
        _detectors =
        [
            .. hall.Scenario.Uavs.SelectMany(uav => Signals.Select(_ => new LmmseDetector(maxServing, uav.Antennas.Count))),
        ];
        _rates = new double[_detectors.Length];
        _slopes = new double[_detectors.Length];
        _memberships = [.. hall.Aps.Select(_ => new List<(int, int)>())];
        _scratch =
        [
            .. hall.Aps.Select(_ =>
                (new Complex[aps], new double[Signals[0].Real(0).Length], new double[Signals[0].Real(0).Length])
            ),
        ];

        _uavRates = new double[streams.UavCount];
        _uavSlopes = new double[streams.UavCount];
        _fades = hall.Aps.Any(ap => ap.HasEchoes);

        // A UAV that no AP hears would otherwise take all the weight and give no gradient.
        _heard = new bool[streams.UavCount];
        foreach (var ap in hall.Aps.Where(ap => ap.Available))
        {
            for (var s = 0; s < streams.StreamCount; s++)
            {
                _heard[streams.Owner[s]] |=
                    ap.Fields.Count > 0
                        ? ap.Fields[0].MeanPower(s) > 0
                        : ap.Arrivals[s].Amplitude * ap.Arrivals[s].Cosine != 0;
            }
        }
    }

    public ReceivedSignals[] Signals { get; }

    public double Fairness { get; set; }

    /// <summary>Under fading the moments are only samples, and guarding the worst of them would fit chance.</summary>
    private double MomentFairness => _fades ? Math.Min(Fairness, 1) : Fairness;

    public int[][] Serving
    {
        get;
        set
        {
            field = value;
            Array.ForEach(_memberships, memberships => memberships.Clear());
            for (var k = 0; k < value.Length; k++)
            {
                for (var member = 0; member < value[k].Length; member++)
                {
                    _memberships[value[k][member]].Add((k, member));
                }
            }
        }
    } = [];

    /// <summary>
    /// The power mean over the moments of one UAV's rate through any set. It spoils that UAV's part of the gradient.
    /// </summary>
    public double Rate(int uav, ReadOnlySpan<int> serving)
    {
        var rates = _rates.AsSpan(uav * Signals.Length, Signals.Length);
        for (var t = 0; t < rates.Length; t++)
        {
            rates[t] = _detectors[(uav * rates.Length) + t].Rate(Signals[t], uav, serving) + LeastRate;
        }

        return OverMoments(uav, rates);
    }

    /// <summary>As <see cref="Rate"/>, for the set less each of its members in turn.</summary>
    public double[] RatesWithoutEach(int uav, ReadOnlySpan<int> serving)
    {
        Rate(uav, serving);
        var first = uav * Signals.Length;
        var without = new double[serving.Length];
        var rates = new double[Signals.Length];
        Array.ForEach(_detectors[first..(first + rates.Length)], detector => detector.Solve());
        for (var member = 0; member < without.Length; member++)
        {
            for (var t = 0; t < rates.Length; t++)
            {
                rates[t] = Math.Max(_rates[first + t] - _detectors[first + t].RateLossWithout(member), LeastRate);
            }

            without[member] = OverMoments(uav, rates);
        }

        return without;
    }

    /// <summary>The utility of the present observations. <see cref="Gradient"/> is valid afterwards.</summary>
    public double Evaluate()
    {
        _effort.For(Serving.Length, _refresh);
        return Total();
    }

    /// <summary>As <see cref="Evaluate()"/>, when only one AP has changed since.</summary>
    public double Evaluate(int changedAp)
    {
        _memberships[changedAp].ForEach(membership => Refresh(membership.Uav));
        return Total();
    }

    /// <summary>
    /// The gradient in one AP's amplitudes, moment after moment. Returns the fall of the utility with that AP's noise.
    /// APs may be taken in parallel.
    /// </summary>
    /// <param name="distortion">The share of the received power that comes back as noise.</param>
    public double Gradient(int ap, double distortion, Span<float> real, Span<float> imaginary)
    {
        var (spread, sumReal, sumImaginary) = _scratch[ap];
        var stiffness = 0.0;
        var count = _streams.StreamCount;
        for (var t = 0; t < Signals.Length; t++)
        {
            Array.Clear(sumReal);
            Array.Clear(sumImaginary);
            foreach (var (k, member) in _memberships[ap])
            {
                var detector = _detectors[(k * Signals.Length) + t];
                var weight = _slopes[(k * Signals.Length) + t] / Math.Log(2);
                var set = Serving[k];
                for (var other = 0; other < set.Length; other++)
                {
                    spread[set[other]] += weight * detector.Sensitivity(member, other);
                }

                for (var s = _streams.First[k]; s < _streams.First[k + 1]; s++)
                {
                    var own = weight * detector.Filter(member, s - _streams.First[k]);
                    sumReal[s] = own.Real;
                    sumImaginary[s] = own.Imaginary;
                }
            }

            stiffness += spread[ap].Real;
            spread[ap] *= 1 + distortion;
            for (var other = 0; other < spread.Length; other++)
            {
                if (spread[other] != Complex.Zero)
                {
                    Subtract(spread[other], Signals[t], other, sumReal, sumImaginary);
                    spread[other] = Complex.Zero;
                }
            }

            for (var s = 0; s < count; s++)
            {
                real[(t * count) + s] = (float)(2 * sumReal[s]);
                imaginary[(t * count) + s] = (float)(2 * sumImaginary[s]);
            }
        }

        return stiffness;
    }

    private static void Subtract(
        Complex factor,
        ReceivedSignals seen,
        int ap,
        Span<double> sumReal,
        Span<double> sumImaginary
    )
    {
        var real = MemoryMarshal.Cast<double, Vector<double>>(seen.Real(ap));
        var imaginary = MemoryMarshal.Cast<double, Vector<double>>(seen.Imaginary(ap));
        var toReal = MemoryMarshal.Cast<double, Vector<double>>(sumReal);
        var toImaginary = MemoryMarshal.Cast<double, Vector<double>>(sumImaginary);
        var a = new Vector<double>(factor.Real);
        var b = new Vector<double>(factor.Imaginary);
        for (var i = 0; i < real.Length; i++)
        {
            toReal[i] -= (a * real[i]) - (b * imaginary[i]);
            toImaginary[i] -= (a * imaginary[i]) + (b * real[i]);
        }
    }

    private double OverMoments(int uav, ReadOnlySpan<double> rates) =>
        rates.Length == 1
            ? rates[0]
            : Math.Exp(PowerMean.Log(rates, MomentFairness, _slopes.AsSpan(uav * rates.Length, rates.Length)));

    // The power mean over the UAVs of each one's power mean over the moments, and its slope in every rate.
    private double Total()
    {
        if (Signals.Length == 1 || !_fades)
        {
            return PowerMean.Log(_rates, Fairness, _slopes);
        }

        for (var k = 0; k < _uavRates.Length; k++)
        {
            _uavRates[k] = _heard[k] ? OverMoments(k, _rates.AsSpan(k * Signals.Length, Signals.Length)) : double.NaN;
        }

        var total = PowerMean.Log(_uavRates, Fairness, _uavSlopes);
        for (var i = 0; i < _slopes.Length; i++)
        {
            var k = i / Signals.Length;
            _slopes[i] = _heard[k] ? _slopes[i] * _uavSlopes[k] * _uavRates[k] : 0;
        }

        return total;
    }

    private void Refresh(int uav)
    {
        for (int t = 0, i = uav * Signals.Length; t < Signals.Length; t++, i++)
        {
            var rate = _detectors[i].Rate(Signals[t], uav, Serving[uav]);
            _rates[i] = _heard[uav] ? rate + LeastRate : double.NaN;
            _detectors[i].Solve();
        }
    }
}
