using Hil.Host.Association;
using Hil.Host.CommandLine;

namespace Hil.Host.Tests.Association;

public class StartUpTests
{
    // It runs on a thread of its own, where a failure would end the process.
    [Fact]
    public void The_warm_up_solves_its_hall_without_failing() => Assert.Null(Record.Exception(SolverWarmUp.Run));

    [Fact]
    public void A_command_line_that_names_a_command_builds_that_one_alone() =>
        Assert.All(HilCommand.Subcommands.Keys, name =>
            Assert.Equal(name, Assert.Single(HilCommand.Create(invoked: name).Subcommands).Name)
        );

    [Theory]
    [InlineData("--json")]
    [InlineData("asociate")]
    [InlineData("measure")]
    public void Any_other_first_argument_gets_every_command(string first) =>
        Assert.Equal(HilCommand.Create().Subcommands.Count, HilCommand.Create(invoked: first).Subcommands.Count);
}
