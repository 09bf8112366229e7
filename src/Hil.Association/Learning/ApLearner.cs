using Hil.Association.Estimation;
using Hil.Core.Channels;
using Hil.Core.Kernels;
using Hil.Core.Randomness;
using Hil.Core.Scenarios;
using Hil.Core.Surfaces;

namespace Hil.Association.Learning;

/// <summary>
/// Learns one AP's channel from its readings alone, and chooses whether to design on the flight plan, a measured field
/// or echo statistics. In each interval call <see cref="Examine"/>, take the sweep that it asks for, then call
/// <see cref="Conclude"/>. Thresholds without a stated source were chosen by judgement.
/// </summary>
internal sealed class ApLearner
{
    /// <summary>
    /// The plan fits if errors of this rms size at the elements would explain its misfit. It is small because joint
    /// design digs nulls: in the paper's hall a survey that is 10 cm off shows as 0.03 to 0.18, and costs a fifth of
    /// the weakest rate.
    /// </summary>
    private const double MaxModelError = 0.02;

    /// <summary>
    /// The plan's misfit may also include this many times the calibration's error, up to the limit below.
    /// </summary>
    private const double CalibrationAllowanceFactor = 1.5;
    private const double MaxCalibrationAllowance = 0.06;

    /// <summary>
    /// The most of an uncalibrated surface's misfit that is put down to its elements rather than to echoes.
    /// </summary>
    private const double UncalibratedError = 0.2;

    /// <summary>A field still holds while it predicts fresh probes within this many times its own error.</summary>
    private const double FieldTolerance = 4;

    /// <summary>In intervals. What spoiled a sweep may have passed by then, as someone walking by does.</summary>
    private const int PauseAfterFailedSweep = 8;

    private readonly int _ap;
    private readonly double? _modelError;
    private readonly LearningOptions _options;
    private readonly StreamLayout _streams;
    private readonly DirectPaths _paths;
    private readonly LinkStatistics _statistics;
    private EchoModel? _echoes;
    private FlightPlanCheck? _check;
    private FieldFit? _field;

    /// <summary>The intervals left before another sweep, after one that explained no more than the plan.</summary>
    private int _sweepPause;

    /// <param name="plan">Without shadowing or echoes.</param>
    /// <param name="modelError">The rms relative error of the surface's calibration; null without one.</param>
    public ApLearner(Scenario plan, int ap, double? modelError, LearningOptions options)
    {
        _ap = ap;
        _modelError = modelError;
        _options = options;
        _streams = new StreamLayout(plan.Uavs);
        _paths = new DirectPaths(plan, ap, new double[plan.Uavs.Count]);
        _statistics = new LinkStatistics(_streams);
    }

    /// <summary>How the present interval's probes compare with the flight plan.</summary>
    public FlightPlanCheck Check => _check ?? throw new InvalidOperationException("No probes have been examined.");

    /// <summary>The probed state, with the rays that were fitted to the probes.</summary>
    private ApState Probed => Check.Probes.State with { Arrivals = Check.Fit.Arrivals };

    private double Unexplained => Check.Fit.Unexplained ?? 0;

    private double CalibrationAllowance =>
        Math.Min(MaxCalibrationAllowance, CalibrationAllowanceFactor * (_modelError ?? 0));

    private bool PlanFits => (Check.Fit.ModelError ?? 0) <= double.Hypot(MaxModelError, CalibrationAllowance);

    /// <summary>
    /// Tests the plan against the probes. Returns the patterns of a sweep, or none if none is needed.
    /// </summary>
    public Pattern[] Examine(ProbeSet probes, CancellationToken cancellationToken)
    {
        Arrival[] FlightPlan(TimeSpan time) => _paths.ArrivalsAt(time.TotalSeconds);
        _check = new FlightPlanCheck(probes, FlightPlan, !_paths.IsStill, _options.Locate, cancellationToken);
        Array.ForEach([.. probes.Readings.Append(probes.Repeat).OfType<ChannelReading>()], Observe);
        _sweepPause = Math.Max(0, _sweepPause - 1);
        if (_field is not null && !StillHolds(_field, probes))
        {
            _field = null;
        }

        var wantsField =
            _options.Basis == DesignBasis.Field
            || (_options.Basis == DesignBasis.Auto && !PlanFits && WhyNoSweep() is null);
        if (!wantsField || _field is not null)
        {
            return [];
        }

        var length = Math.Min(SweepLength(), FieldSweep.MaxLength);
        var sweep = FieldSweep.Patterns(probes.State.Response, _modelError is not null, length);
        return sweep[FieldSweep.TestPatterns..];
    }

    /// <summary>Fits the field if a sweep was taken, and returns the estimate to design on.</summary>
    /// <param name="sweep">The readings of the patterns that <see cref="Examine"/> asked for.</param>
    public LearntChannel Conclude(IReadOnlyList<ChannelReading> sweep, CancellationToken cancellationToken)
    {
        if (sweep.Count > 0)
        {
            FitField(sweep, cancellationToken);
        }

        var (basis, reason) = ChooseBasis(swept: sweep.Count > 0);
        var planEstimate = EstimateFromPlan();
        IChannelEstimate estimate = basis switch
        {
            DesignBasis.Field => new FieldEstimate(Probed, _field!, _streams),
            DesignBasis.Statistics => EstimateFromStatistics(),
            _ => planEstimate,
        };
        var changesDuringHold = Check.Moves || (basis == DesignBasis.Plan && !_paths.IsStill);
        return new LearntChannel(
            new ApFinding(_ap, basis, reason, 1 - Check.Fit.Unexplained),
            estimate,
            planEstimate,
            changesDuringHold
        );
    }

    /// <summary>
    /// Adds a capture to the statistics. Those under designed patterns show best where the echoes come from.
    /// </summary>
    public void Observe(ChannelReading reading)
    {
        if (_options.Basis is DesignBasis.Auto or DesignBasis.Statistics)
        {
            var response = Check.Probes.State.Response;
            _echoes ??= new EchoModel(response);
            _statistics.Add(
                reading,
                _echoes.Gains(response.Weights(reading.Pattern), PlannedWithHiddenUavs(reading.Time))
            );
        }
    }

    private static bool StillHolds(FieldFit field, ProbeSet probes)
    {
        var allowed = Math.Max(MaxModelError * MaxModelError, FieldTolerance * field.HeldOutShare);
        return field.Unexplained(probes.Readings, probes.Coherence) <= allowed;
    }

    private void FitField(IReadOnlyList<ChannelReading> sweep, CancellationToken cancellationToken)
    {
        var probes = Check.Probes;
        var planned = Check.PlannedAt(probes.Time);
        ChannelReading[] readings = [.. probes.Readings, .. sweep];
        _field = FieldEstimator.Fit(
            Probed.Response,
            _modelError,
            readings,
            probes.Coherence,
            planned,
            cancellationToken
        );

        // To be used, the field must halve the share of the power that the plan leaves unexplained.
        if (_options.Basis == DesignBasis.Auto && _field.HeldOutShare > Unexplained / 2)
        {
            _field = null;
            _sweepPause = PauseAfterFailedSweep;
        }
    }

    private (DesignBasis Basis, string Reason) ChooseBasis(bool swept)
    {
        if (_options.Basis != DesignBasis.Auto)
        {
            var isPossible = _options.Basis != DesignBasis.Field || _field is not null;
            return isPossible ? (_options.Basis, "that was asked for") : (DesignBasis.Statistics, "no sweep was taken");
        }

        if (PlanFits)
        {
            var isTested = Check.Fit.ModelError is not null;
            return (DesignBasis.Plan, isTested ? "the probes fit the stated directions" : "one probe cannot test it");
        }

        const string Misfit = "the probes do not fit the stated directions";
        if (_field is null)
        {
            return (DesignBasis.Statistics, $"{Misfit}, and {WhyNoSweep() ?? "no sweep was taken"}");
        }

        return (
            DesignBasis.Field,
            $"{Misfit}, and {(swept ? "the channel stands still" : "the last sweep still holds")}"
        );
    }

    private string? WhyNoSweep() =>
        this switch
        {
            { Check.Moves: true } => "the channel changes faster than a sweep",
            { Check.Probes.Coherence: Coherence.PowerOnly } => "the receiver measures no phase",
            { _sweepPause: > 0 } => "a sweep explained them no better",
            _ when SweepLength() > FieldSweep.MaxLength => "a sweep of this surface would be too long",
            _ => null,
        };

    private int SweepLength() =>
        _options.FieldCaptures
        ?? FieldSweep.Length(
            Probed.Response.Surface,
            _modelError is not null,
            Check.Probes.Coherence,
            _streams.StreamCount
        );

    private FlightPlanEstimate EstimateFromPlan()
    {
        var uncertainty = Math.Min(1, Math.Max(_modelError ?? 0, Check.Fit.ModelError ?? 0));
        var measured = Probed with { Uncertainty = uncertainty };
        return new FlightPlanEstimate(measured, Check.Probes.Time, Check.PlannedAt, _streams);
    }

    private StatisticalEstimate EstimateFromStatistics()
    {
        // Without a calibration, part of what looks like echoes is the elements' own error, which no pattern avoids.
        var uncertainty = _modelError ?? Math.Min(UncalibratedError, Math.Sqrt(Unexplained));
        var links = _statistics.Estimate();
        var probed = Probed with { Uncertainty = uncertainty };
        var echoes = new EchoStatistics(_echoes!, links, _statistics.NearShare);
        var random = SeededRandom.Create(_ap, "design moments", Check.Probes.Time.Ticks);
        return new StatisticalEstimate(probed, Check.Probes.Time, PlannedWithHiddenUavs, echoes, _streams, random);
    }

    /// <summary>The planned arrivals, where a UAV behind the surface has a wave too: its echoes are heard.</summary>
    private Arrival[] PlannedWithHiddenUavs(TimeSpan time)
    {
        var planned = Check.PlannedAt(time);
        var typical = Math.Sqrt(planned.Average(wave => wave.Amplitude.Power()));
        var substitute = typical > 0 ? typical : 1;
        return Array.ConvertAll(planned, wave => wave.Amplitude == 0 ? wave with { Amplitude = substitute } : wave);
    }
}
