using Microsoft.Extensions.Logging;

namespace Hil.Drivers.Turntables;

/// <summary>
/// Keeps the record of a table's position. The origin is kept here and not in the board, where a restart would clear it
/// or, on grblHAL, leave it wrong.
/// </summary>
/// <param name="file">Null if nothing is to outlive the program.</param>
internal sealed class PositionTracker(DeviceOptions options, string board, TableTravel travel, PositionFile? file)
{
    private PositionRecord? _record;
    private bool _hasWarned;

    // In machine coordinates, while a move of this program's has not been seen to end.
    private AxisPair? _target;

    public GrblSettings Settings { get; set; } = new([], options.Axes);

    public PositionRecord Record => _record ?? throw new InvalidOperationException("Opening reads the position.");

    public bool IsKnown => Record.Loss is null;

    /// <summary>
    /// The position was taken from the board at its first use, and is not recorded until the table moves.
    /// </summary>
    public bool IsAssumed { get; private set; }

    /// <summary>The board restarted when its port was opened, as it will the next time.</summary>
    public bool RestartsOnOpening { get; private set; }

    public bool IsRecorded => file is not null;

    /// <summary>The angles of the axes. It fails, with advice, if they are not known.</summary>
    public AxisPair RequireKnown()
    {
        if (Record.Loss is { } loss)
        {
            var cure = PositionAdvice.Cure(loss, Settings.IsHomingEnabled);
            throw new DeviceException(options.Name, PositionAdvice.Problem(Record), cure: cure);
        }

        return Record.Angles();
    }

    /// <summary>Whether the report only bears out the record, or the end of the move under way.</summary>
    public bool Confirms(GrblStatus status) =>
        _record is not null
        && status.State == "Idle"
        && status.Machine.IsNear(_target ?? _record.Machine, Settings.Tolerance);

    /// <summary>Takes in a report of the table at rest.</summary>
    public void Update(GrblStatus status, GrblEvents events)
    {
        var rules = new PositionRules(options, Settings, status, events);
        if (_record is not null)
        {
            SetRecord(_target is { } target ? rules.AfterMove(_record, target) : rules.AtRest(_record));
            return;
        }

        RestartsOnOpening = events.HasRestarted && status.IsAtMachineZero;
        _record = file?.Read(board);
        if (_record is not null)
        {
            SetRecord(rules.OnOpening(_record));
            return;
        }

        var first = rules.OnFirstUse(InWorkCoordinates(status), travel, IsRecorded);
        IsAssumed = first.Loss is null && IsRecorded;
        SetRecord(first);
    }

    /// <summary>Warns once that the position is only assumed.</summary>
    public void WarnIfAssumed()
    {
        if (IsAssumed && !_hasWarned)
        {
            _hasWarned = true;
            var assumption = PositionAdvice.Assumption(Record.Angles());
            options.Logger.LogWarning("{Device}: {Assumption}", options.Name, assumption);
        }
    }

    /// <summary>Records the position as unknown first, in case this program does not live to see the move end.
    /// </summary>
    public void BeginMove(AxisPair angles)
    {
        var moving = Record with { Loss = PositionLoss.MoveUnfinished };

        file?.Write(moving);
        IsAssumed = false;
        _record = moving;
        _target = angles + moving.Origin;
    }

    public void BeginHoming() => SetRecord(Record with { Loss = PositionLoss.HomingUnfinished });

    /// <summary>On a homed table the work coordinates are the angles.</summary>
    public void SetHomed(GrblStatus status, AxisPair home) => SetRecord(InWorkCoordinates(status) with { Home = home });

    public void Declare(GrblStatus status, AxisPair angles)
    {
        IsAssumed = false;
        var declared = InWorkCoordinates(status) with { Origin = status.Machine - angles };
        file?.Write(declared);
        _record = declared;
    }

    private PositionRecord InWorkCoordinates(GrblStatus status) =>
        new(board, status.Machine, status.WorkOffset, status.WorkOffset, null, null);

    private void SetRecord(PositionRecord record)
    {
        var isAssumed = IsAssumed && record.Loss is null;
        var isChanged = record != _record;

        // What has been learnt holds for this program even if it cannot be written.
        IsAssumed = isAssumed;
        _record = record;
        _target = null;
        if (isChanged && !isAssumed)
        {
            file?.Write(record);
        }
    }
}
