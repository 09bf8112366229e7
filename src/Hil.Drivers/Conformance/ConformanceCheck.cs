namespace Hil.Drivers.Conformance;

/// <summary>One named test of a controller. It fails by throwing a <see cref="NonconformanceException"/>.</summary>
/// <param name="NeedsList">It is skipped on a board without list memory.</param>
internal sealed record ConformanceCheck(string Name, Func<ControllerUnderTest, Task> RunAsync, bool NeedsList = false);
