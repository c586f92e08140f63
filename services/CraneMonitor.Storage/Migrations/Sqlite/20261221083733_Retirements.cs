using Microsoft.EntityFrameworkCore.Migrations;

#nullable disable

namespace CraneMonitor.Storage.Migrations.Sqlite
{
    /// <inheritdoc />
    public partial class Retirements : Migration
    {
        /// <inheritdoc />
        protected override void Up(MigrationBuilder migrationBuilder)
        {
            migrationBuilder.AddColumn<string>(
                name: "OldCopies",
                table: "ProcessReport",
                type: "TEXT",
                nullable: true);

            migrationBuilder.AddColumn<long>(
                name: "DeletingBefore",
                table: "LedgerHead",
                type: "INTEGER",
                nullable: true);

            migrationBuilder.CreateTable(
                name: "MachineRetirement",
                columns: table => new
                {
                    Id = table.Column<long>(type: "INTEGER", nullable: false)
                        .Annotation("Sqlite:Autoincrement", true),
                    Machine = table.Column<string>(type: "TEXT", nullable: false),
                    From = table.Column<long>(type: "INTEGER", nullable: false),
                    By = table.Column<string>(type: "TEXT", nullable: false),
                    Reason = table.Column<string>(type: "TEXT", nullable: false),
                    Until = table.Column<long>(type: "INTEGER", nullable: true),
                    BroughtBackBy = table.Column<string>(type: "TEXT", nullable: true),
                    BroughtBackReason = table.Column<string>(type: "TEXT", nullable: true)
                },
                constraints: table =>
                {
                    table.PrimaryKey("PK_MachineRetirement", x => x.Id);
                });

            migrationBuilder.CreateIndex(
                name: "IX_MachineRetirement_Machine",
                table: "MachineRetirement",
                column: "Machine");
        }

        /// <inheritdoc />
        protected override void Down(MigrationBuilder migrationBuilder)
        {
            migrationBuilder.DropTable(
                name: "MachineRetirement");

            migrationBuilder.DropColumn(
                name: "OldCopies",
                table: "ProcessReport");

            migrationBuilder.DropColumn(
                name: "DeletingBefore",
                table: "LedgerHead");
        }
    }
}
