using System.Text.Json.Serialization;

namespace Hil.Drivers.Turntables;

/// <summary>Why a table's position is not known. The names are stored.</summary>
[JsonConverter(typeof(JsonStringEnumConverter<PositionLoss>))]
internal enum PositionLoss
{
    NotHomed,
    HomingUnfinished,
    HomingFailed,
    MoveUnfinished,
    RestartedWhileTurning,
    CountersCleared,
    ChangedElsewhere,
    OutsideLimits,
    SoftLimitAlarm,
    HardLimitAlarm,
    LimitAlarm,
    OtherAlarm,
    RecordUnreadable,
    OtherBoard,
}
